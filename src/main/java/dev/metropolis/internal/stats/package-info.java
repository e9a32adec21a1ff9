/**
 * Summaries and convergence diagnostics of draws, as R's {@code posterior} package defines them
 * (Vehtari, Gelman, Simpson, Carpenter and Bürkner, 2021). Start at {@link
 * dev.metropolis.internal.stats.Summarizer}.
 */
package dev.metropolis.internal.stats;
