namespace VineFunctional.Cli;

/// <summary>Runs work, and says which files any refusal is about.</summary>
internal static class Complaints
{
    /// <summary>Puts the table's file and the line in front.</summary>
    public static T In<T>(Table table, Func<T> work) => Catching(work, error => table.Locate(error));

    public static T Reworded<T>(Func<T> work, Func<string, string> reword) =>
        Catching(work, error => new ArgumentException(reword(error.Message), error));

    private static T Catching<T>(Func<T> work, Func<ArgumentException, Exception> change)
    {
        try
        {
            return work();
        }
        catch (ArgumentException error)
        {
            throw change(error);
        }
    }
}
