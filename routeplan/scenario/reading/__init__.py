"""Every data file is read here, so that each kind of fault is mended once for all inputs."""
