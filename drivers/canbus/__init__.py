"""CAN nodes that send each value twice, plain and inverted, in the manner of CANopen Safety."""
