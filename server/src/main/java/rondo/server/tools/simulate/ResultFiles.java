package rondo.server.tools.simulate;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import rondo.config.TextFiles;
import rondo.math.Numbers;

/** Writes {@code summary.json} and {@code junit.xml}. */
public final class ResultFiles {
  private static final int FORMAT_VERSION = 1;

  private ResultFiles() {}

  static void write(Result result, Path out) throws IOException {
    write(header(result.passed()).setAll(json(result)), List.of(result), out);
  }

  /** The files for several scenarios together. */
  public static void write(List<Result> results, Path out) throws IOException {
    ObjectNode summary = header(results.stream().allMatch(Result::passed));
    ObjectNode scenarios = summary.putObject("scenarios");
    results.forEach(result -> scenarios.set(result.scenario(), json(result)));
    write(summary, results, out);
  }

  private static void write(ObjectNode summary, List<Result> results, Path out) throws IOException {
    Files.writeString(out.resolve("summary.json"), summary.toPrettyString() + "\n");
    try (Writer writer = Files.newBufferedWriter(out.resolve("junit.xml"))) {
      XMLStreamWriter xml = XMLOutputFactory.newFactory().createXMLStreamWriter(writer);
      xml.writeStartDocument("UTF-8", "1.0");
      xml.writeStartElement("testsuites");
      for (Result result : results) {
        suite(result, xml);
      }
      xml.writeEndDocument();
      xml.writeCharacters("\n");
      xml.close();
    } catch (XMLStreamException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private static ObjectNode header(boolean passed) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("version", FORMAT_VERSION)
        .put("passed", passed);
  }

  private static ObjectNode json(Result result) {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("scenario", result.scenario())
            .put("passed", result.passed())
            .put("seed", result.seed())
            .put("plant_time_s", result.plantSeconds())
            .put("wall_time_s", result.wallSeconds());
    ArrayNode verdicts = json.putArray("verdicts");
    for (Verdict verdict : result.verdicts()) {
      verdicts
          .addObject()
          .put("expectation", verdict.expectation())
          .put("passed", verdict.passed())
          .put("skipped", verdict.skipped())
          .put(
              "measured",
              Double.isFinite(verdict.measured()) ? Double.valueOf(verdict.measured()) : null)
          .put("detail", verdict.detail());
    }
    ObjectNode loops = json.putObject("loops");
    for (Map.Entry<String, Result.LoopFigures> named : result.loops().entrySet()) {
      Result.LoopFigures loop = named.getValue();
      loops
          .putObject(named.getKey())
          .put("actual_mode", loop.mode().toString())
          .put("status", loop.status())
          .put("overruns", loop.overruns())
          .putObject("step_ms")
          .put("count", loop.steps())
          .put("median", loop.medianMs())
          .put("max", loop.maxMs())
          .put("total", loop.totalMs());
    }
    return json;
  }

  private static void suite(Result result, XMLStreamWriter xml) throws XMLStreamException {
    xml.writeCharacters("\n");
    xml.writeStartElement("testsuite");
    xml.writeAttribute("name", result.scenario());
    xml.writeAttribute("tests", String.valueOf(result.verdicts().size()));
    xml.writeAttribute(
        "failures",
        String.valueOf(result.verdicts().stream().filter(verdict -> !verdict.passed()).count()));
    xml.writeAttribute("time", Numbers.brief(result.wallSeconds()));
    for (Verdict verdict : result.verdicts()) {
      xml.writeCharacters("\n  ");
      xml.writeStartElement("testcase");
      xml.writeAttribute("classname", result.scenario());
      xml.writeAttribute("name", TextFiles.printable(verdict.expectation()));
      if (verdict.skipped() || !verdict.passed()) {
        xml.writeEmptyElement(verdict.skipped() ? "skipped" : "failure");
        xml.writeAttribute("message", TextFiles.printable(verdict.detail()));
      }
      xml.writeEndElement();
    }
    xml.writeEndElement();
  }
}
