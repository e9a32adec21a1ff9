package dev.metropolis.internal.report;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Headless Chromium, through the few WebDriver commands that the report's tests need. */
final class Browser implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern STARTED = Pattern.compile("started successfully on port (\\d+)");

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Process driver;
  private final String session;

  /** Skips the calling test where Chromium's driver is not installed. */
  Browser() throws IOException, InterruptedException {
    assumeTrue(
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, "chromedriver"))),
        "chromedriver is not on the PATH");
    driver =
        new ProcessBuilder("chromedriver", "--port=0")
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      String sessions = "http://127.0.0.1:" + port(driver.inputReader()) + "/session";
      List<String> arguments =
          List.of(
              "--headless",
              "--no-sandbox",
              "--disable-dev-shm-usage",
              "--host-resolver-rules=MAP * ~NOTFOUND");
      Map<String, Object> wanted =
          Map.of(
              "goog:chromeOptions", Map.of("args", arguments),
              "goog:loggingPrefs", Map.of("browser", "ALL", "performance", "ALL"));
      JsonNode created = post(sessions, Map.of("capabilities", Map.of("alwaysMatch", wanted)));
      session = sessions + "/" + created.get("sessionId").asText();
    } catch (IOException e) {
      stopDriver();
      throw e;
    }
  }

  void open(Path page, int width) throws IOException, InterruptedException {
    post(session + "/window/rect", Map.of("width", width, "height", 900));
    log("performance");
    post(session + "/url", Map.of("url", page.toUri().toString()));
  }

  /** The value of a JavaScript expression, once the page has had two frames to draw. */
  JsonNode evaluate(String expression) throws IOException, InterruptedException {
    String script =
        "requestAnimationFrame(() => requestAnimationFrame(() => arguments[0](%s)))"
            .formatted(expression);
    return post(session + "/execute/async", Map.of("script", script, "args", List.of()));
  }

  List<String> texts(String selector) throws IOException, InterruptedException {
    List<String> texts = new ArrayList<>();
    evaluate(
            "[...document.querySelectorAll('%s')].map(node => node.textContent)"
                .formatted(selector))
        .forEach(text -> texts.add(text.asText()));
    return texts;
  }

  void click(String selector) throws IOException, InterruptedException {
    post(find(selector) + "/click", Map.of());
  }

  void type(String selector, String text) throws IOException, InterruptedException {
    post(find(selector) + "/value", Map.of("text", text));
  }

  /** What has reached the console since the last call. */
  List<String> console() throws IOException, InterruptedException {
    return log("browser");
  }

  /** What has been requested since the page was opened, the page included. */
  List<String> requests() throws IOException, InterruptedException {
    List<String> urls = new ArrayList<>();
    for (String entry : log("performance")) {
      JsonNode event = JSON.readTree(entry).get("message");
      if (event.get("method").asText().equals("Network.requestWillBeSent")) {
        urls.add(event.at("/params/request/url").asText());
      }
    }
    return urls;
  }

  @Override
  public void close() throws IOException, InterruptedException {
    try {
      send(HttpRequest.newBuilder(URI.create(session)).DELETE());
    } finally {
      stopDriver();
    }
  }

  private void stopDriver() {
    driver.descendants().forEach(ProcessHandle::destroy);
    driver.destroy();
  }

  private String find(String selector) throws IOException, InterruptedException {
    JsonNode found = post(session + "/element", Map.of("using", "css selector", "value", selector));
    return session + "/element/" + found.elements().next().asText();
  }

  private List<String> log(String type) throws IOException, InterruptedException {
    return post(session + "/se/log", Map.of("type", type)).findValuesAsText("message");
  }

  private JsonNode post(String url, Map<String, ?> body) throws IOException, InterruptedException {
    return send(
        HttpRequest.newBuilder(URI.create(url))
            .POST(HttpRequest.BodyPublishers.ofString(JSON.writeValueAsString(body))));
  }

  private JsonNode send(HttpRequest.Builder request) throws IOException, InterruptedException {
    HttpResponse<String> response =
        http.send(
            request.timeout(Duration.ofMinutes(2)).build(), HttpResponse.BodyHandlers.ofString());
    if (response.statusCode() != 200) {
      throw new IOException(response.body());
    }
    return JSON.readTree(response.body()).get("value");
  }

  private static String port(BufferedReader output) throws IOException {
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      Matcher started = STARTED.matcher(line);
      if (started.find()) {
        return started.group(1);
      }
    }
    throw new IOException("chromedriver did not start");
  }
}
