//! Seeded, resumable searches: genetic, swarm, annealing, gradient and Pareto.
