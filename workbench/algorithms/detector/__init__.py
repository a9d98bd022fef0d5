"""The parts of the `noise-hysteresis` method, which docs/detector.md explains."""
