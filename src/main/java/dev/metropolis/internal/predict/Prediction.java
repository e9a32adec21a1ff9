package dev.metropolis.internal.predict;

/**
 * What the posterior says of one row. Intervals are central and hold 90%, and NaN is undefined.
 *
 * @param mean the posterior mean of the response, on the scale that the model writes it
 * @param logDensity the log of the posterior predictive density of the row's own response
 * @param tailProbability the predictive chance of a response at least as far out, on its side
 */
public record Prediction(
    double mean,
    double meanLow,
    double meanHigh,
    double predictiveLow,
    double predictiveHigh,
    double logDensity,
    double tailProbability) {

  public static final Prediction NONE =
      new Prediction(
          Double.NaN, Double.NaN, Double.NaN, Double.NaN, Double.NaN, Double.NaN, Double.NaN);
}
