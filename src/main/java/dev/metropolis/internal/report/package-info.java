/**
 * The HTML report: one offline file of bounded size. Executors reduce the groups to an {@code
 * Overview} and a few of them to {@code GroupPlots}; {@code Page} embeds both as JSON, and the
 * scripts among this package's resources draw them with Apache ECharts.
 */
package dev.metropolis.internal.report;
