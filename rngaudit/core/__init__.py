"""What every other part builds on: streams, blocks, compiled kernels, errors and phrases."""
