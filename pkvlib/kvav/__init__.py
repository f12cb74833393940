"""The methods of the Krankenversicherungsaufsichtsverordnung (KVAV), as pure functions."""
