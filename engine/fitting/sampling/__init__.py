"""The state-space fit: draws from the posterior of any population model, by adaptive importance sampling."""
