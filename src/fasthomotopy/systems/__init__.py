"""Systems of equations: rankings, solved forms and scaling."""
