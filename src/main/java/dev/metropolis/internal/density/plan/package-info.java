/**
 * Rewrites a model's graph, by general rules, into tapes that are cheap to run. No data is seen.
 */
package dev.metropolis.internal.density.plan;
