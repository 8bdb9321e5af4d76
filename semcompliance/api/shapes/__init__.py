"""What the API gives back."""
