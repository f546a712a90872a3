"""The parts that a Scene is composed of."""
