"""The paper's tables and figures, computed from their captions."""
