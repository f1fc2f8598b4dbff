"""How far the fields of a cross-section move within the tolerances of its inputs."""
