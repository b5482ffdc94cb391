"""Where people live, apart from how they are zoned, and when they leave."""
