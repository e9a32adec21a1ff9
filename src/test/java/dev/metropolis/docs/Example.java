package dev.metropolis.docs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A fenced block of a Markdown page. */
record Example(String language, String code) {
  private static final Pattern BLOCK =
      Pattern.compile("(?ms)^( *<!-- not run: [^\n]+-->\\s*)?^ *```(\\w*)\n(.*?)^ *```$");
  private static final Pattern SHELL_TOKEN =
      Pattern.compile(
          "(?s)\\\\\n|#[^\n]*|[\n|>;&]|(?:'[^']*'|\"[^\"]*\"|\\\\[^\n]|[^\\s'\"\\\\|>;&])+");
  private static final Pattern QUOTING = Pattern.compile("(?s)'([^']*)'|\"([^\"]*)\"|\\\\(.)");

  /** The page's blocks, but for those that follow a comment {@code <!-- not run: why -->}. */
  static List<Example> in(Path page) throws IOException {
    return BLOCK
        .matcher(Files.readString(page))
        .results()
        .filter(block -> block.group(1) == null)
        .map(block -> new Example(block.group(2), block.group(3)))
        .toList();
  }

  /** The words of each shell command. */
  List<List<String>> commands() {
    List<List<String>> commands = new ArrayList<>(List.of(new ArrayList<>()));
    for (String token : SHELL_TOKEN.matcher(code).results().map(MatchResult::group).toList()) {
      if (token.matches("[\n|>;&]")) {
        commands.add(new ArrayList<>());
      } else if (!token.startsWith("#") && !token.equals("\\\n")) {
        commands.get(commands.size() - 1).add(QUOTING.matcher(token).replaceAll("$1$2$3"));
      }
    }
    commands.removeIf(List::isEmpty);
    return commands;
  }
}
