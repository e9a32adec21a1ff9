/**
 * The distributions of the model language, with Stan's names and parameters. Each writes its log
 * density as an expression, and so gets batching, simplification and gradients for nothing.
 */
package dev.metropolis.internal.model.distribution;
