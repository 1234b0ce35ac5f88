"""The most profitable setpoints that keep the limits. The twin only advises: nothing here acts on a plant."""
