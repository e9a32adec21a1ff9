package dev.metropolis.mcmc;

import java.io.Serializable;

/**
 * The columns of a summary table, as R's {@code posterior} package defines them. One that is
 * undefined, such as the R-hat of a constant, is NaN.
 */
public record Statistics(
    double mean,
    double sd,
    double q5,
    double median,
    double q95,
    double hdiLow,
    double hdiHigh,
    double mcseMean,
    double essBulk,
    double essTail,
    double rhat)
    implements Serializable {}
