"""The design for other programs: LandXML for Civil 3D, and a KMZ for the field."""
