using System.Text;
using System.Text.RegularExpressions;

namespace Ica.Tests.EndToEnd;

/// <summary>Writes docs/api.md from the comments in the protos. It relies on the layout of `buf format`.</summary>
internal static class ApiReference
{
    private const string Introduction = """
        # API reference

        Generated from `protos/ica/v1`. Errors use the standard gRPC codes; INVALID_ARGUMENT names the field in
        `google.rpc.BadRequest` details.

        """;

    private const RegexOptions Commented = RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace;

    private static readonly Regex Definition = new(
        """
        ^(?<comment>(?://.*\n)+)
        (?:service|message|enum)[ ](?<name>\w+)[ ]
        \{(?<body>\}|[\s\S]*?^\})                    # empty, or up to a brace in the first column
        """,
        Commented
    );

    private static readonly Regex Member = new(
        """
        ^(?<indent>[ ]+)(?<comment>(?://.*\n[ ]*)+)
        (?:rpc[ ])?(?<declaration>.*?)(?:[ ]=[ ]\d+)?(?:;|[ ]\{)$              # without its field number
        (?:\n[ ]*option[ ].*\{\s*(?<verb>get|post):[ ]"(?<route>.*?)")?        # a call's HTTP route, if it has one
        """,
        Commented
    );

    public static string From(string protoFolder)
    {
        var page = new StringBuilder(Introduction);
        foreach (var file in Directory.GetFiles(protoFolder).Order(StringComparer.Ordinal))
        {
            page.Append($"\n## {Path.GetFileName(file)}\n");
            foreach (Match definition in Definition.Matches(File.ReadAllText(file)))
                AppendSection(page, definition.Groups);
        }

        return page.ToString();
    }

    private static void AppendSection(StringBuilder page, GroupCollection definition)
    {
        page.Append($"\n### {definition["name"]}\n\n");
        foreach (var line in LinesOf(definition["comment"].Value))
            page.Append($"{line}\n");

        var members = Member.Matches(definition["body"].Value);
        if (members.Count > 0)
            page.Append("\n| Member | Meaning |\n|---|---|\n");
        foreach (Match member in members)
            page.Append(Row(member.Groups));
    }

    private static string Row(GroupCollection member)
    {
        var isNested = member["indent"].Length > 2;
        var arrow = isNested ? "↳ " : "";

        var meaning = string.Join(' ', LinesOf(member["comment"].Value));
        if (member["verb"].Success)
            meaning += $" `{member["verb"].Value.ToUpperInvariant()} {member["route"]}`";

        return $"| {arrow}`{member["declaration"]}` | {meaning} |\n";
    }

    /// <summary>A comment's lines as Markdown, without their slashes.</summary>
    private static IEnumerable<string> LinesOf(string comment)
    {
        var lines = comment.Trim().Split('\n');
        return lines.Select(line => line.TrimStart(' ', '/').Replace("<", "&lt;"));
    }
}
