"""The kernels that play a schedule out many times under uncertain durations and supplies."""
