/**
 * Settings. {@link dev.metropolis.internal.job.Settings} gathers them in layers from job files,
 * flags, the builder and data source options; a {@link dev.metropolis.internal.job.Job} is the
 * checked result.
 */
package dev.metropolis.internal.job;
