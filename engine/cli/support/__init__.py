"""What the commands are built from: options, searches, answers, messages and stopping."""
