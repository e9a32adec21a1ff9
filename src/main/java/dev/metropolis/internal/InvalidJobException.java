package dev.metropolis.internal;

/** The job, model or input is wrong. The message is all that the user needs to see. */
public final class InvalidJobException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public InvalidJobException(String message) {
    super(message);
  }

  public InvalidJobException(String message, Throwable cause) {
    super(message, cause);
  }
}
