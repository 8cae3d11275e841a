"""The catch-survey model (CSM) of Collie and Sissenwine (1983), and its Rhode Island form."""
