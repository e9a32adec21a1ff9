/**
 * Predictions from stored draws. {@code GroupPredictor} scores one group's rows and needs no Spark;
 * {@code Predictor} brings each group's draws and rows together across a cluster.
 */
package dev.metropolis.internal.predict;
