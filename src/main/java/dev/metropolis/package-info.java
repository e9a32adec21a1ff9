/**
 * {@code GROUP BY} for Bayesian inference: a posterior for every group of a table, and a verdict on
 * whether to trust it.
 *
 * <pre>{@code
 * try (Posterior posterior = Metropolis.formula("units ~ price").by("store").fit(sales)) {
 *   posterior.summary().show();
 *   posterior.write("out/sales");
 * }
 * }</pre>
 */
package dev.metropolis;
