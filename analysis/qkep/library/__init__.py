"""The binding to libqkep. Names, units, ranges and messages are all the library's."""
