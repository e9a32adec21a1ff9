/** Binds a model to one group's rows, and scores points: in batches, or one with its gradient. */
package dev.metropolis.internal.density;
