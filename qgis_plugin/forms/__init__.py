"""Forms made from the core's settings. An empty field is a setting left out."""
