"""Results as terminal text, HTML, CSV and JUnit. Private: import from ``rngaudit``."""
