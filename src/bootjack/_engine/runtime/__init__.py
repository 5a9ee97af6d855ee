"""What the machine and the caller allow: cores, memory, options and progress."""
