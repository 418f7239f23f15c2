"""The adapters to HiGHS, CBC and DAQP."""
