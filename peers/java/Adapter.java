import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An adapter for a codec in Java 8 or later, with no dependency. Copy it, and fill in {@link #recode}.
 * To have the meaning of numbers tested, fill in {@link #unpack} and {@link #pack} too.
 *
 * <pre>
 * javac -cp codec.jar Adapter.java
 * sigcodec check --against 'java -cp codec.jar:. Adapter'
 * </pre>
 */
public class Adapter {
    /**
     * Decodes the octets and encodes the value again. Throw an exception to refuse them, and return
     * null for a value that the codec does not have.
     *
     * <p>The body is an example: a codec for one operation, which reads too little of BER to pass.
     */
    protected byte[] recode(Request request, byte[] octets) throws Exception {
        if (!request.isOf("camel2") || !request.operation.equals("releaseCall")) {
            return null;
        }
        if (octets[0] != 0x04 || octets[1] != octets.length - 2) {
            throw new IllegalArgumentException("expected an OCTET STRING of the short form");
        }
        return octets;
    }

    /**
     * Takes a packed field apart, into numbers and strings under the suffixes of its family's helpers.
     * Return null for a family that the codec does not have. The body is an example: a Q.850 cause.
     */
    protected Map<String, Object> unpack(String family, byte[] octets) throws Exception {
        if (!family.equals("cause")) {
            return null;
        }
        Map<String, Object> value = new LinkedHashMap<>();
        // Without its highest bit, the first octet has a recommendation after it.
        value.put("cause", octets[(octets[0] & 0x80) == 0 ? 2 : 1] & 0x7f);
        value.put("standard", octets[0] >> 5 & 3);
        value.put("location", octets[0] & 15);
        return value;
    }

    /** The reverse of {@link #unpack}. A number is given as its decimal digits. */
    protected byte[] pack(String family, Map<String, String> value) throws Exception {
        if (!family.equals("cause")) {
            return null;
        }
        int origin = Integer.parseInt(value.get("standard")) << 5 | Integer.parseInt(value.get("location"));
        return new byte[] {(byte) (0x80 | origin), (byte) (0x80 | Integer.parseInt(value.get("cause")))};
    }

    /** What names a value. */
    public static final class Request {
        /** The ASN.1 name of the operation or error, or "TCAP" for a whole message. */
        public final String operation;
        /** The name of the value's ASN.1 type, or null. */
        public final String type;
        /** Null for an error's parameter and for a whole message. */
        public final Integer opcode;
        /** Null but for an error's parameter. */
        public final Integer errorCode;
        public final boolean isResult;
        /** The variant, and then those that a vendor's variant extends. */
        public final List<String> variants = new ArrayList<>();

        Request(String line) {
            operation = text(line, "operation");
            type = text(line, "type");
            opcode = number(line, "opcode");
            errorCode = number(line, "errorCode");
            isResult = value(line, "result", "(true)") != null;
            String lineage = value(line, "variant", "(\"[^\"]*\")") + value(line, "ancestors", "(\\[[^\\]]*)");
            for (Matcher name = Pattern.compile("\"([^\"]*)\"").matcher(lineage); name.find(); ) {
                variants.add(name.group(1));
            }
        }

        /** Whether the value is of this variant, or of a vendor's extension of it. */
        public boolean isOf(String variant) {
            return variants.contains(variant);
        }
    }

    // Outside the helpers of `pack`, no string of a request needs an escape.
    private static String value(String line, String key, String pattern) {
        Matcher found = Pattern.compile("\"" + key + "\"\\s*:\\s*" + pattern, Pattern.DOTALL).matcher(line);
        return found.find() ? found.group(1) : null;
    }

    private static String text(String line, String key) {
        return value(line, key, "\"([^\"]*)\"");
    }

    private static Integer number(String line, String key) {
        String digits = value(line, key, "(-?[0-9]+)");
        return digits == null ? null : Integer.valueOf(digits);
    }

    private static Map<String, String> helpers(String line) {
        Map<String, String> helpers = new LinkedHashMap<>();
        Matcher pair = Pattern.compile("\"(\\w+)\":(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^,}]+))").matcher(value(line, "value", "\\{(.*)"));
        while (pair.find()) {
            helpers.put(pair.group(1), pair.group(2) == null ? pair.group(3) : unescaped(pair.group(2)));
        }
        return helpers;
    }

    private static String unescaped(String json) {
        StringBuilder text = new StringBuilder();
        for (int at = 0; at < json.length(); at++) {
            char each = json.charAt(at);
            if (each == '\\' && json.charAt(++at) == 'u') {
                each = (char) Integer.parseInt(json.substring(at + 1, at + 5), 16);
                at += 4;
            } else if (each == '\\') {
                each = "\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(json.charAt(at)));
            }
            text.append(each);
        }
        return text.toString();
    }

    private static String object(Map<String, Object> helpers) {
        StringJoiner json = new StringJoiner(",", "{", "}");
        helpers.forEach((key, value) -> json.add(quoted(key) + ":" + (value instanceof Number ? value : quoted(value.toString()))));
        return json.toString();
    }

    private static String quoted(String text) {
        StringBuilder json = new StringBuilder("\"");
        for (char each : text.toCharArray()) {
            boolean isPlain = each >= ' ' && each <= '~' && each != '"' && each != '\\';
            // Half of a surrogate pair would make the whole reply unreadable.
            int code = Character.isSurrogate(each) ? '?' : each;
            json.append(isPlain ? String.valueOf(each) : String.format("\\u%04x", code));
        }
        return json.append('"').toString();
    }

    private static byte[] octets(String hex) {
        byte[] octets = new byte[hex.length() / 2];
        for (int at = 0; at < octets.length; at++) {
            octets[at] = (byte) Integer.parseInt(hex.substring(2 * at, 2 * at + 2), 16);
        }
        return octets;
    }

    private static String hex(byte[] octets) {
        StringBuilder hex = new StringBuilder();
        for (byte octet : octets) {
            hex.append(Character.forDigit(octet >> 4 & 15, 16)).append(Character.forDigit(octet & 15, 16));
        }
        return hex.toString();
    }

    /** An Error, such as a stack overflow, is not caught: it ends the adapter, and is a finding. */
    private String answer(String line) {
        String action = text(line, "action");
        if ("hello".equals(action)) {
            return "{\"name\":" + quoted(getClass().getName()) + ",\"actions\":[\"recode\",\"unpack\",\"pack\"]}";
        }
        try {
            byte[] reply = null;
            if ("recode".equals(action)) {
                reply = recode(new Request(line), octets(text(line, "hex")));
            } else if ("pack".equals(action)) {
                reply = pack(text(line, "family"), helpers(line));
            } else if ("unpack".equals(action)) {
                Map<String, Object> value = unpack(text(line, "family"), octets(text(line, "hex")));
                if (value != null) {
                    return "{\"value\":" + object(value) + "}";
                }
            }
            return reply == null ? "{\"unsupported\":true}" : "{\"hex\":\"" + hex(reply) + "\"}";
        } catch (Exception refusal) {
            return "{\"error\":" + quoted(refusal.toString()) + "}";
        }
    }

    /** Answers each line of standard input. What the codec prints goes to standard error. */
    public void serve() throws IOException {
        PrintStream replies = System.out;
        System.setOut(System.err);
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line; (line = requests.readLine()) != null; ) {
            replies.println(answer(line));
            replies.flush();
        }
    }

    public static void main(String[] arguments) throws Exception {
        new Adapter().serve();
    }
}
