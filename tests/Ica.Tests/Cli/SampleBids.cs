using Ica.Files;

namespace Ica.Tests.Cli;

/// <summary>A small, well-formed bid file in each format.</summary>
internal static class SampleBids
{
    public const string Table = """
        bidder,bundle,value
        Zoë,"Île Nord, South",1500.5
        Bob,Île Nord,1000
        Cy,South,400.25

        """;

    public const string Cats =
        "% made up\ngoods 4\nbids 3\ndummy 1\n\n0\t12.5\t0\t1\t4\t#\n1\t7\t2\t4\t#\n2\t9.25\t1\t3\t#\n";

    public const string Sats =
        """[{"bidder": 0, "bids": [{"licenses": [3, 1], "value": "10.5"}, {"licenses": [0], "value": "2.0"}]}, """
        + """{"bidder": 1, "bids": [{"licenses": [1], "value": "9.0000"}]}]""";

    public const string SavedProblem =
        """{"catalogue": {"goods": [{"name": "a"}]}, "bidders": [{"model": {"xorBids": """
        + """{"bids": [{"bundle": {"goods": [0]}, "value": 1}]}}}]}""";

    public static V1.SolveRequest Read(byte[] bytes) => ProblemFile.Read(bytes, "file", new Dialect(), supply: null);
}
