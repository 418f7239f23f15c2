"""The vertices, edges and bases of one polyhedron."""
