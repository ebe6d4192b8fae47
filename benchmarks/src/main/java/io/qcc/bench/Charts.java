package io.qcc.bench;

import io.qcc.bench.compare.Outcome;
import java.awt.BasicStroke;
import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jfree.chart.ChartFactory;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogarithmicAxis;
import org.jfree.chart.labels.StandardCategoryItemLabelGenerator;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.data.Range;
import org.jfree.data.category.DefaultCategoryDataset;
import org.jfree.data.general.DatasetUtils;

/** Draws the ratios: a chart for each family of ids, and one of the headline figures. */
final class Charts {
  private static final Set<String> HEADLINES =
      Set.of(
          "original-1000-t1",
          "original-10-t1",
          "ycsb-hot",
          "ycsb-t64",
          "body-5us",
          "ordered-20us",
          "transfer-memory-1000",
          "transfer-durable-1000",
          "ssb",
          "tpch");

  private Charts() {}

  static void save(List<Outcome> outcomes, Path folder) throws IOException {
    Map<String, List<Outcome>> charts = new HashMap<>();
    for (Outcome outcome : outcomes) {
      charts
          .computeIfAbsent(outcome.id().replaceFirst("-.*", ""), absent -> new ArrayList<>())
          .add(outcome);
    }
    charts.put(
        "headline", outcomes.stream().filter(outcome -> HEADLINES.contains(outcome.id())).toList());
    for (Map.Entry<String, List<Outcome>> chart : charts.entrySet()) {
      DefaultCategoryDataset ratios = new DefaultCategoryDataset();
      for (Outcome outcome : chart.getValue()) {
        outcome.lines().stream()
            .skip(1)
            .filter(line -> !chart.getKey().equals("headline") || !line.name().startsWith("QCC"))
            .forEach(
                line ->
                    ratios.addValue(line.ratio().median(), "", outcome.id() + " / " + line.name()));
      }
      if (ratios.getColumnCount() > 0) {
        ChartUtils.saveChartAsPNG(
            folder.resolve(chart.getKey() + ".png").toFile(),
            bars(ratios),
            800,
            70 + 22 * ratios.getColumnCount());
      }
    }
  }

  private static JFreeChart bars(DefaultCategoryDataset ratios) {
    JFreeChart chart =
        ChartFactory.createBarChart(
            null, null, null, ratios, PlotOrientation.HORIZONTAL, false, false, false);
    CategoryPlot plot = chart.getCategoryPlot();
    LogarithmicAxis axis =
        new LogarithmicAxis("The first contender's throughput over the named one's");
    // Whole decades around the bars, with room for their labels.
    Range range = DatasetUtils.findRangeBounds(ratios);
    axis.setRange(
        Math.pow(10, Math.floor(Math.log10(Math.min(1, range.getLowerBound()) / 1.5))),
        Math.pow(10, Math.ceil(Math.log10(Math.max(1, range.getUpperBound()) * 1.5))));
    plot.setRangeAxis(axis);
    plot.getDomainAxis().setMaximumCategoryLabelWidthRatio(0.5f);
    plot.getDomainAxis().setLowerMargin(0.01);
    plot.getDomainAxis().setUpperMargin(0.01);
    plot.setBackgroundPaint(Color.WHITE);
    plot.addRangeMarker(new ValueMarker(1, Color.BLACK, new BasicStroke(1)));
    BarRenderer bars = (BarRenderer) plot.getRenderer();
    bars.setBase(1);
    bars.setBarPainter(new StandardBarPainter());
    bars.setSeriesPaint(0, new Color(0x7aa6d6));
    bars.setDefaultItemLabelGenerator(
        new StandardCategoryItemLabelGenerator("{2}", new DecimalFormat("0.00x")));
    bars.setDefaultItemLabelsVisible(true);
    return chart;
  }
}
