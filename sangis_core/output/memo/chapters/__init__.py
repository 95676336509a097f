"""What the memo says, a module for each subject. Each one writes on a ``Worksheet``."""
