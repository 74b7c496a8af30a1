"""How amplitudes are written. Nothing here is trusted."""
