"""What a SOURCE is. It goes one way: from its name (`names`) to bytes (`inputs`), a format (`files`) and `pieces`."""
