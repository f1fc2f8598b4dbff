"""Physics that knows no paper. SI units and RMS phasors; x across, y up, z along the line."""
