"""The 15 tests of NIST SP 800-22 rev. 1a, on sequences cut from the bit stream."""
