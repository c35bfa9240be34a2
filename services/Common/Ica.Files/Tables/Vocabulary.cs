namespace Ica.Files;

/// <summary>
/// What people call the columns of bid tables and catalogues, in English, German, French, Spanish, Italian, Portuguese
/// and Dutch. Letter case, accents, spaces and punctuation do not count. The first tier holds the documented names.
/// </summary>
internal static class Vocabulary
{
    /// <summary>The tier of <see cref="BidId"/> whose words mean other things too.</summary>
    public const int VagueBidIdTier = 2;

    private const string Counts =
        "qty|quantities|number of units|no of units|num units|unit count|total units|total quantity|number of lots"
        + "|no of lots|number of blocks|copies|pieces|pcs|menge|anzahl|stück|stückzahl|einheiten|quantité"
        + "|qté|unités|cantidad|unidades|quantità|quantidade|aantal|hoeveelheid";

    private const string OneGood =
        "lot|item|product|licence|license|article|asset|object|los|artikel|produkt|gut|objekt|produit|bien|lote"
        + "|artículo|producto|lotto|articolo|prodotto|produto|kavel|perceel";

    private const string NameOfGood = "lot name|item name|good name|product name|licence name|license name";

    private const string NumberOfGood =
        "lot id|lot no|lot nr|lot number|lot code|item id|item no|item number|item code|good id|product id"
        + "|product code|licence id|license id|sku|los nr|losnummer";

    private const string SeveralGoods =
        "goods|items|lots|products|licences|licenses|lose|güter|articles|biens|lotes|artículos|lotti|kavels";

    private const string KindOfGood = "band|block|lane|route|slot|site|parcel|plot|lanes|routes|slots|sites|parcels";

    public static Heading Bidder { get; } =
        new(
            "bidder",
            "bidder",
            "bidder name|name of bidder|bidders|buyer|buyer name|bieter|bietername|bieterin|käufer|enchérisseur"
                + "|soumissionnaire|acheteur|postor|licitador|licitante|oferente|comprador|offerente|bieder|koper",
            "bidder id|bidder no|bidder nr|bidder number|bidder code|buyer id|participant id|agent id",
            "participant|company|company name|firm|agent|player|customer|client|operator|team|organisation"
                + "|organization|teilnehmer|firma|unternehmen|entreprise|société|empresa|azienda|bedrijf",
            "name|nom|nombre|nome|naam|user|who"
        );

    public static Heading Bundle { get; } =
        new(
            "bundle",
            "bundle",
            "bundles|package|packages|combination|combo|basket|item set|set of items|item list|lot list|lot numbers"
                + "|lot ids|item ids|bundle items|package items|package lots|lots included|items included|paket|bündel"
                + $"|kombination|paquet|combinaison|paquete|pacchetto|pacote|pakket|good|{SeveralGoods}|{OneGood}",
            NameOfGood,
            NumberOfGood,
            $"set|contents|bundle no|{KindOfGood}"
        );

    public static Heading Value { get; } =
        new(
            "value",
            "value",
            "bid|amount|price|offer|valuation|values|bids|bid amount|bid value|bid price|offer amount|offer price"
                + "|amount bid|amount offered|price offered|package price|package bid|package value|bundle price"
                + "|bundle value|total|total bid|total price|total value|total amount|max bid|maximum bid|wtp"
                + "|willingness to pay|gebot|preis|betrag|wert|angebot|gebotsbetrag|gesamtpreis|offre|prix|montant"
                + "|valeur|enchère|oferta|precio|importe|monto|valor|puja|offerta|prezzo|importo|valore|preço|lance"
                + "|bod|prijs|bedrag|waarde"
        )
        {
            HoldsNumbers = true,
        };

    public static Heading UnitPrice { get; } =
        new(
            "unit-price",
            "unit price|price per unit|bid per unit|value per unit|amount per unit|unit value|unit bid|price each"
                + "|price/unit|bid/unit|stückpreis|einzelpreis|prix unitaire|precio unitario|prezzo unitario|stukprijs"
        )
        {
            HoldsNumbers = true,
        };

    public static Heading Quantity { get; } =
        new(
            "quantity",
            $"quantity|units|count|units wanted|units requested|quantity requested|bid quantity|{Counts}",
            "volume|demand"
        )
        {
            HoldsNumbers = true,
        };

    public static Heading BidId { get; } =
        new(
            "bid-id",
            "bid id|bid no|bid nr|bid number|bid ref|offer id|offer no|gebot nr|gebotsnummer",
            "package id|package no|package number|package name|bundle id|bundle no|bundle number|bundle name",
            "bid|offer|package|bundle|id"
        );

    public static Heading Group { get; } =
        new(
            "group",
            "xor group|xor group id|xor set|xor id|xor|xor clause|exclusive group|exclusion group|exclusivity group"
                + "|exclusive set|mutually exclusive group|mutex group|alternative group|xor gruppe|groupe xor"
        );

    /// <summary>These may mean an XOR group, but as well a company's group or a category.</summary>
    public static Heading PossibleGroup { get; } =
        new("possible group", "group|group id|group no|bid group|or group|clause|gruppe|groupe|grupo|gruppo|groep");

    /// <summary>A column that says OR or XOR.</summary>
    public static Heading Language { get; } =
        new("type", "type|bid type|language|bid language|bidding language|logic|mode|kind|or/xor|xor/or|typ|art|tipo");

    /// <summary>A column that says yes for XOR and no for OR.</summary>
    public static Heading Exclusive { get; } = new("exclusive", "exclusive|mutually exclusive|is exclusive|xor|is xor");

    /// <summary>In a sheet with a column per good, these are not goods.</summary>
    public static Heading Bookkeeping { get; } =
        new(
            "bookkeeping",
            "no|nr|number|row|index|unnamed 0|round|rank|priority|date|time|timestamp|note|notes|comment|comments"
                + "|remark|remarks|status|valid|active|won|winner|winning|accepted|size|bundle size|package size|sum"
                + "|number of items|number of goods|currency|budget|email|runde|datum|bemerkung|kommentar"
        );

    public static Heading GoodName { get; } =
        new(
            "name",
            "name|good",
            OneGood,
            NameOfGood,
            NumberOfGood,
            "nom|nombre|nome|naam|bezeichnung|désignation",
            KindOfGood,
            "id|code|title|category|region",
            SeveralGoods
        );

    public static Heading Units { get; } =
        new(
            "units",
            "units|supply|quantity|count",
            "units available|available units|quantity available|available quantity|qty available|lots available"
                + $"|blocks available|units for sale|units offered|total supply|{Counts}",
            "available|stock|inventory|lots|blocks|licences|licenses|verfügbar|bestand|disponible"
        )
        {
            HoldsNumbers = true,
        };

    public static Heading Reserve { get; } =
        new(
            "reserve",
            "reserve price|reserve",
            "reserve prices|reserve per unit|reserve price per unit|reserve per lot|reserve price per lot|unit reserve"
                + "|reservation price|reserve bid|reserve value|minimum bid|min bid|minimum price|min price"
                + "|minimum offer|minimum bid per unit|minimum price per unit|minimum bid price|minimum bid amount"
                + "|minimum acceptable bid|minimum acceptable price|lowest acceptable bid|lowest acceptable price"
                + "|minimum bid per lot|minimum price per lot|minimum value|minimum amount|reserve amount"
                + "|floor price|price floor|upset price|mindestgebot|mindestpreis|prix de réserve|prix minimum"
                + "|prix plancher|precio de reserva|precio mínimo|puja mínima|oferta mínima|prezzo di riserva"
                + "|prezzo minimo|preço mínimo|lance mínimo|minimumprijs|minimumbod|bodemprijs",
            "opening price|opening bid|minimum opening bid|starting price|starting bid|start price|start bid"
                + "|base price|startpreis|startgebot|ausrufpreis|mise à prix|prix de départ|precio de salida"
                + "|precio base|base d'asta|startprijs|openingsbod"
        )
        {
            HoldsNumbers = true,
        };

    public static Heading Neighbours { get; } =
        new("neighbours", "neighbours|neighbors", "adjacent to|adjacent lots|nachbarn|voisins|vecinos");

    /// <summary>The columns that --column can name.</summary>
    public static string[] Roles { get; } =
    [
        .. new[]
        {
            Bidder,
            Bundle,
            Value,
            UnitPrice,
            Quantity,
            BidId,
            Group,
            Language,
            GoodName,
            Units,
            Reserve,
            Neighbours,
            PointsColumn.Heading,
        }.Select(heading => heading.Name),
    ];
}
