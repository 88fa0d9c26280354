"""An oven behind Snap7's server. Its arguments are the library, a port and the size of a PDU."""

import ctypes
import struct
import sys

import bench

INPUTS, OUTPUTS, MARKERS, BLOCK = 0, 1, 2, 5
LOCAL_PORT, PDU_SIZE = 1, 10

snap7 = ctypes.CDLL(sys.argv[1])
snap7.Srv_Create.restype = ctypes.c_void_p
server = ctypes.c_void_p(snap7.Srv_Create())


def area(code, number, data, size):
    memory = ctypes.create_string_buffer(data, size)
    snap7.Srv_RegisterArea(server, code, number, memory, size)
    return memory


SAMPLES = struct.pack(">BBhHiIfd", 0b1001, 200, -12345, 54321, -123456789, 4123456789, 0.85, 1e-50)
oven = area(BLOCK, 1, b"", 16)
samples = area(BLOCK, 2, SAMPLES, len(SAMPLES))
copies = area(BLOCK, 3, bytes([0b10]), len(SAMPLES))
many = area(BLOCK, 4, b"".join(struct.pack(">f", i) for i in range(16000)), 64000)
others = [area(code, 0, bytes([0b10, code, 7]), 64) for code in (INPUTS, OUTPUTS, MARKERS)]

port = bench.port_or_free(sys.argv[2])
snap7.Srv_SetParam(server, LOCAL_PORT, ctypes.byref(ctypes.c_uint16(port)))
snap7.Srv_SetParam(server, PDU_SIZE, ctypes.byref(ctypes.c_int32(int(sys.argv[3]))))
if snap7.Srv_StartTo(server, b"127.0.0.1"):
    sys.exit("Snap7 did not start")
bench.run(
    port,
    lambda: struct.unpack_from(">f", oven, 4)[0],
    lambda temperature: ctypes.memmove(oven, struct.pack(">f", temperature), 4),
    copied=lambda: copies.raw == bytes([0b1011]) + SAMPLES[1:],
    stop=lambda: snap7.Srv_SetCpuStatus(server, 4),
    run=lambda: snap7.Srv_SetCpuStatus(server, 8),
)
