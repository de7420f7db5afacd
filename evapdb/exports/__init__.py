"""Write files and documents."""
