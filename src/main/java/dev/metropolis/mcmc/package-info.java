/**
 * Metropolis-Hastings over any state type, and finite Markov chains. Nothing here needs Spark.
 *
 * <pre>{@code
 * MetropolisHastings<double[]> kernel =
 *     MetropolisHastings.of(x -> -x[0] * x[0] / 2, new double[] {0}, Proposals.normalStep(2.4));
 * Run<double[]> run = kernel.run(Schedule.of(4, 10_000));
 * double mean = run.summary(x -> x[0]).mean();
 * }</pre>
 */
package dev.metropolis.mcmc;
