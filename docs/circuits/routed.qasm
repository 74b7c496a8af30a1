// chain.qasm on a line of qubits, with its angle rounded.
OPENQASM 2.0;
include "qelib1.inc";
qreg q[4];
ry(1.04719755) q[3];
cx q[3], q[2];
cx q[2], q[1];
swap q[1], q[2];
cx q[2], q[3];
