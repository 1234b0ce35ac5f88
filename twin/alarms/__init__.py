"""Alarms: what they are, and their life from the first breach to the acknowledgement."""
