"""The methods of the Schweizerische Aktuarvereinigung (SAV), as pure functions."""
