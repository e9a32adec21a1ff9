package dev.metropolis.internal.stats;

import java.io.Serializable;

/** The statistics of one quantity's draws. One that is undefined is NaN. */
public record Summary(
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
