"""Lines and lettering on paper, which matplotlib and the DXF writer both render."""
