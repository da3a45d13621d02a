"""The service between the operator and the channels. It is not vital."""
