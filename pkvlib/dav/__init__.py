"""The methods of the Deutsche Aktuarvereinigung (DAV), as pure functions."""
