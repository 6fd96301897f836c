"""The paper's results and the certificate checker. Import them through `lpgame`."""
