"""Runs an FMU or an SSP package in libcosim, which can crash its process. Prints the outputs at the end."""

import json
import sys

from libcosimpy.CosimEnums import CosimVariableCausality
from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimManipulator import CosimManipulator
from libcosimpy.CosimObserver import CosimObserver
from libcosimpy.CosimSlave import CosimLocalSlave

path, changes, steps = sys.argv[1], json.loads(sys.argv[2]), int(sys.argv[3])
if path.endswith(".ssp"):
    execution = CosimExecution.from_ssp_file(path)
else:
    execution = CosimExecution.from_step_size(10 * 10**9)
    execution.add_local_slave(slave := CosimLocalSlave(path, "it"))
observer, manipulator = CosimObserver.create_last_value(), CosimManipulator.create_override()
execution.add_observer(observer)
execution.add_manipulator(manipulator)
variables = [(unit, v) for unit in execution.slave_infos() for v in execution.slave_variables(unit.index)]
assert execution.step(1)
for unit, variable in variables:
    if variable.name.decode() in changes:
        manipulator.slave_real_values(unit.index, [variable.reference], [changes[variable.name.decode()]])
assert execution.step(steps)
outputs = {
    variable.name.decode(): observer.last_real_values(unit.index, [variable.reference])[0]
    for unit, variable in variables
    if variable.causality == CosimVariableCausality.OUTPUT.value
}
print(json.dumps(outputs), flush=True)
