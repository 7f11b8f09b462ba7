"""Running goals: who waits for what, resuming a frame, reasons, and rewinding by replay."""
