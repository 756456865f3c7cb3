/// Unicode's canonical decomposition for European, Arabic, Indian, Japanese and Korean letters. `String.Normalize` does
/// nothing under invariant globalization, with which the command runs so that it needs no ICU.
module internal VineFunctional.Core.Accents

open System
open System.Collections.Generic
open System.Globalization

/// From UnicodeData.txt. A word is a mark, or = for none, and then each letter with that mark and without it.
let private words: string list = [
    "=\u0340\u0300\u0341\u0301\u0343\u0313\u0374\u02B9\u1F71ά\u1F73έ\u1F75ή\u1F77ί\u1F79ό\u1F7Bύ\u1F7Dώ\u1FBBΆ\u1FBEι"
    "=\u1FC9Έ\u1FCBΉ\u1FD3ΐ\u1FDBΊ\u1FE3ΰ\u1FEBΎ\u1FF9Ό\u1FFBΏ\u2126Ω\u212AK\u212BÅ \u0300ÀAÈEÌIÒOÙUàaèeìiòoùuǛÜǜüǸN"
    "\u0300ǹnЀЕЍИѐеѝиḔĒḕēṐŌṑōẀWẁwẦÂầâẰĂằăỀÊềêỒÔồôỜƠờơỪƯừưỲYỳyἂἀἃἁἊἈἋἉἒἐἓἑἚἘἛἙἢἠἣἡἪἨἫἩἲἰἳἱἺἸἻἹὂὀὃὁὊὈὋὉὒὐὓὑὛὙὢὠὣὡὪὨὫὩὰα"
    "\u0300ὲεὴηὶιὸοὺυὼωᾺΑῈΕῊΗῒϊῚΙῢϋῪΥῸΟῺΩ \u0301ÁAÉEÍIÓOÚUÝYáaéeíióoúuýyĆCćcĹLĺlŃNńnŔRŕrŚSśsŹZźzǗÜǘüǴGǵgǺÅǻåǼÆǽæǾØǿø"
    "\u0301\u0344\u0308ΆΑΈΕΉΗΊΙΌΟΎΥΏΩΐϊάαέεήηίιΰϋόούυώωϓϒЃГЌКѓгќкḈÇḉçḖĒḗēḮÏḯïḰKḱkḾMḿmṌÕṍõṒŌṓōṔPṕpṸŨṹũẂWẃwẤÂấâẮĂắăẾÊếê"
    "\u0301ỐÔốôỚƠớơỨƯứưἄἀἅἁἌἈἍἉἔἐἕἑἜἘἝἙἤἠἥἡἬἨἭἩἴἰἵἱἼἸἽἹὄὀὅὁὌὈὍὉὔὐὕὑὝὙὤὠὥὡὬὨὭὩ \u0302ÂAÊEÎIÔOÛUâaêeîiôoûuĈCĉcĜGĝgĤHĥh"
    "\u0302ĴJĵjŜSŝsŴWŵwŶYŷyẐZẑzẬẠậạỆẸệẹỘỌộọ \u0303ÃAÑNÕOãañnõoĨIĩiŨUũuṼVṽvẪÂẫâẴĂẵăẼEẽeỄÊễêỖÔỗôỠƠỡơỮƯữưỸYỹy \u0304ĀAāa"
    "\u0304ĒEēeĪIīiŌOōoŪUūuǕÜǖüǞÄǟäǠȦǡȧǢÆǣæǬǪǭǫȪÖȫöȬÕȭõȰȮȱȯȲYȳyӢИӣиӮУӯуḠGḡgḸḶḹḷṜṚṝṛᾱαᾹΑῑιῙΙῡυῩΥ \u0306ĂAăaĔEĕeĞGğgĬI"
    "\u0306ĭiŎOŏoŬUŭuЎУЙИйиўуӁЖӂжӐАӑаӖЕӗеḜȨḝȩẶẠặạᾰαᾸΑῐιῘΙῠυῨΥ \u0307ĊCċcĖEėeĠGġgİIŻZżzȦAȧaȮOȯoḂBḃbḊDḋdḞFḟfḢHḣhṀMṁmṄN"
    "\u0307ṅnṖPṗpṘRṙrṠSṡsṤŚṥśṦŠṧšṨṢṩṣṪTṫtẆWẇwẊXẋxẎYẏyẛſ \u0308ÄAËEÏIÖOÜUäaëeïiöoüuÿyŸYΪΙΫΥϊιϋυϔϒЁЕЇІёеїіӒАӓаӚӘӛәӜЖӝж"
    "\u0308ӞЗӟзӤИӥиӦОӧоӪӨӫөӬЭӭэӰУӱуӴЧӵчӸЫӹыḦHḧhṎÕṏõṺŪṻūẄWẅwẌXẍxẗt \u0309ẢAảaẨÂẩâẲĂẳăẺEẻeỂÊểêỈIỉiỎOỏoỔÔổôỞƠởơỦUủuỬƯửư"
    "\u0309ỶYỷy \u030AÅAåaŮUůuẘwẙy \u030BŐOőoŰUűuӲУӳу \u030CČCčcĎDďdĚEěeĽLľlŇNňnŘRřrŠSšsŤTťtŽZžzǍAǎaǏIǐiǑOǒoǓUǔuǙÜǚü"
    "\u030CǦGǧgǨKǩkǮƷǯʒǰjȞHȟh \u030FȀAȁaȄEȅeȈIȉiȌOȍoȐRȑrȔUȕuѶѴѷѵ \u0311ȂAȃaȆEȇeȊIȋiȎOȏoȒRȓrȖUȗu \u0313ἀαἈΑἐεἘΕἠηἨΗἰι"
    "\u0313ἸΙὀοὈΟὐυὠωὨΩῤρ \u0314ἁαἉΑἑεἙΕἡηἩΗἱιἹΙὁοὉΟὑυὙΥὡωὩΩῥρῬΡ \u031BƠOơoƯUưu \u0323ḄBḅbḌDḍdḤHḥhḲKḳkḶLḷlṂMṃmṆNṇnṚR"
    "\u0323ṛrṢSṣsṬTṭtṾVṿvẈWẉwẒZẓzẠAạaẸEẹeỊIịiỌOọoỢƠợơỤUụuỰƯựưỴYỵy \u0324ṲUṳu \u0325ḀAḁa \u0326ȘSșsȚTțt \u0327ÇCçcĢGģg"
    "\u0327ĶKķkĻLļlŅNņnŖRŗrŞSşsŢTţtȨEȩeḐDḑdḨHḩh \u0328ĄAąaĘEęeĮIįiŲUųuǪOǫo \u032DḒDḓdḘEḙeḼLḽlṊNṋnṰTṱtṶUṷu \u032EḪHḫh"
    "\u0330ḚEḛeḬIḭiṴUṵu \u0331ḆBḇbḎDḏdḴKḵkḺLḻlṈNṉnṞRṟrṮTṯtẔZẕzẖh \u0342ἆἀἇἁἎἈἏἉἦἠἧἡἮἨἯἩἶἰἷἱἾἸἿἹὖὐὗὑὟὙὦὠὧὡὮὨὯὩᾶαῆηῖιῗϊ"
    "\u0342ῦυῧϋῶω \u0345ᾀἀᾁἁᾂἂᾃἃᾄἄᾅἅᾆἆᾇἇᾈἈᾉἉᾊἊᾋἋᾌἌᾍἍᾎἎᾏἏᾐἠᾑἡᾒἢᾓἣᾔἤᾕἥᾖἦᾗἧᾘἨᾙἩᾚἪᾛἫᾜἬᾝἭᾞἮᾟἯᾠὠᾡὡᾢὢᾣὣᾤὤᾥὥᾦὦᾧὧᾨὨᾩὩᾪὪᾫὫᾬὬᾭὭ"
    "\u0345ᾮὮᾯὯᾲὰᾳαᾴάᾷᾶᾼΑῂὴῃηῄήῇῆῌΗῲὼῳωῴώῷῶῼΩ \u0653\u0622\u0627 \u0654\u0623\u0627\u0624\u0648\u0626\u064A"
    "\u0654\u06C0\u06D5\u06C2\u06C1\u06D3\u06D2 \u0655\u0625\u0627 \u093C\u0929\u0928\u0931\u0930\u0934\u0933"
    "\u093C\u0958\u0915\u0959\u0916\u095A\u0917\u095B\u091C\u095C\u0921\u095D\u0922\u095E\u092B\u095F\u092F"
    "\u09BC\u09DC\u09A1\u09DD\u09A2\u09DF\u09AF \u09BE\u09CB\u09C7 \u09D7\u09CC\u09C7 \u0A3C\u0A33\u0A32\u0A36\u0A38"
    "\u0A3C\u0A59\u0A16\u0A5A\u0A17\u0A5B\u0A1C\u0A5E\u0A2B \u0B3C\u0B5C\u0B21\u0B5D\u0B22 \u0B3E\u0B4B\u0B47"
    "\u0B56\u0B48\u0B47 \u0B57\u0B4C\u0B47 \u0BBE\u0BCA\u0BC6\u0BCB\u0BC7 \u0BD7\u0B94\u0B92\u0BCC\u0BC6"
    "\u0C56\u0C48\u0C46 \u0CC2\u0CCA\u0CC6 \u0CD5\u0CC0\u0CBF\u0CC7\u0CC6\u0CCB\u0CCA \u0CD6\u0CC8\u0CC6"
    "\u0D3E\u0D4A\u0D46\u0D4B\u0D47 \u0D57\u0D4C\u0D46 \u0DCA\u0DDA\u0DD9\u0DDD\u0DDC \u0DCF\u0DDC\u0DD9"
    "\u0DDF\u0DDE\u0DD9 \u3099がかぎきぐくげけごこざさじしずすぜせぞそだたぢちづつでてどとばはびひぶふべへぼほゔう"
    "\u3099ゞゝガカギキグクゲケゴコザサジシズスゼセゾソダタヂチヅツデテドトバハビヒブフベヘボホヴウヷワヸヰヹヱヺヲ"
    "\u3099ヾヽ \u309Aぱはぴひぷふぺへぽほパハピヒプフペヘポホ"
]

let private parts: IReadOnlyDictionary<char, string> =
    readOnlyDict [
        for word in words |> Seq.collect (fun line -> line.Split ' ') do
            for place in 1..2 .. word.Length - 1 do
                word[place], String([| word[place + 1]; word[0] |]).TrimEnd '='
    ]

let rec private split (letter: char) : string =
    // Korean syllables are numbered by their 19 first, 21 middle and 27 optional last letters.
    let syllable = int letter - 0xAC00

    if syllable >= 0 && syllable < 19 * 21 * 28 then
        String [|
            char (0x1100 + syllable / (21 * 28))
            char (0x1161 + syllable / 28 % 21)
            if syllable % 28 > 0 then
                char (0x11A7 + syllable % 28)
        |]
    elif parts.ContainsKey letter then
        String.collect split parts[letter]
    else
        string letter

let private isMark (letter: char) : bool = Char.GetUnicodeCategory letter = UnicodeCategory.NonSpacingMark

/// Each letter bare, followed by its marks in the order of their codes.
let decompose (text: string) : string =
    if Text.Ascii.IsValid(text.AsSpan()) then
        text
    else
        let letters = (String.collect split text).ToCharArray()
        let mutable start = 0

        for place in 0 .. letters.Length do
            if place = letters.Length || not (isMark letters[place]) then
                Array.Sort(letters, start, place - start)
                start <- place + 1

        String letters
