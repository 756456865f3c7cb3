using System.IO.Hashing;
using Parquet.Meta;

namespace VineFunctional.Tables;

/// <summary>Looks through a column's pages for what the library would misread, since it checks none of them.</summary>
internal static class ParquetPages
{
    // The fields of a page's header in parquet.thrift; one within a structure follows that structure's two digits.
    private const int PackedSize = 3;
    private const int Checksum = 4;
    private const int Values = 501;
    private const int ValuesOfVersion2 = 801;
    private const int LevelBytesOfVersion2 = 805;
    private const int IsUnpacked = 807;

    public static string? Objection(Stream stream, ColumnMetaData column)
    {
        stream.Position = ((long[])[column.DictionaryPageOffset ?? 0, column.DataPageOffset])
            .Where(start => start > 0)
            .Min();
        using var reader = new BinaryReader(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        for (long seen = 0; seen < column.NumValues; )
        {
            Dictionary<int, long> header = [];
            ReadStructure(reader, 0, header);
            (long size, bool isVersion2) = (header[PackedSize], header.ContainsKey(ValuesOfVersion2));
            long end = stream.Position + size;
            if (size < 0 || end > stream.Length)
            {
                return "a page runs past the end of the file";
            }

            byte[] body = reader.ReadBytes(
                header.ContainsKey(Checksum) || column.Codec == CompressionCodec.LZ4 ? (int)size : 0
            );
            if (header.TryGetValue(Checksum, out long checksum) && (uint)checksum != Crc32.HashToUInt32(body))
            {
                return "a page's checksum is wrong, so the file is damaged";
            }

            // Hadoop puts the lengths in front, the high byte first. A bare LZ4 block cannot start with 0.
            long levels = header.GetValueOrDefault(LevelBytesOfVersion2);
            if (column.Codec == CompressionCodec.LZ4 && size > levels + 1 && body[levels] == 0)
            {
                return "it has Hadoop's LZ4 compression";
            }

            if (
                isVersion2
                && size == levels
                && column.Codec == CompressionCodec.SNAPPY
                && !header.ContainsKey(IsUnpacked)
            )
            {
                return "it has an empty version 2 data page that is marked as compressed";
            }

            seen += header.GetValueOrDefault(isVersion2 ? ValuesOfVersion2 : Values);
            stream.Position = end;
        }

        return null;
    }

    // Thrift's compact protocol, as far as page headers use it. It keeps the whole numbers, and what is false.
    private static void ReadStructure(BinaryReader reader, int parent, Dictionary<int, long> found)
    {
        long Signed() => reader.Read7BitEncodedInt64() is var zigzag ? (zigzag >>> 1) ^ -(zigzag & 1) : 0;

        for (int field = 0; reader.ReadByte() is > 0 and var tag; )
        {
            field = tag >> 4 == 0 ? (int)Signed() : field + (tag >> 4);
            switch (tag & 15)
            {
                case 1:
                    break;
                case 2:
                    found[parent + field] = 0;
                    break;
                case 4 or 5 or 6:
                    found[parent + field] = Signed();
                    break;
                case 8:
                    reader.BaseStream.Seek((uint)reader.Read7BitEncodedInt(), SeekOrigin.Current);
                    break;
                case 12 when field > 0 && parent < 1_000_000:
                    ReadStructure(reader, 100 * (parent + Math.Min(field, 99)), found);
                    break;
                default:
                    throw new InvalidDataException("a page's header is not as the format has it");
            }
        }
    }
}
