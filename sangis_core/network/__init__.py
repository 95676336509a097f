"""From drawn lines to a numbered tree of manholes and stretches."""
