"""Results that R computed and saved."""
