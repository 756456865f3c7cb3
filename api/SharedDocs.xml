<!--
  XML docs that several public C# members share, and those of the cluster's methods. A member takes a group by its name
  with <include>, whose file the compiler finds from the project's folder.
-->
<docs>
  <async>
    <param name="progress">Takes the share that is done, from any thread. It never falls, and ends at 1.</param>
    <param name="cancellationToken">Stops the work.</param>
    <exception cref="T:System.OperationCanceledException">The token was cancelled.</exception>
  </async>
  <backtestOptions>
    <param name="options">
    The fit, the positions and the window. Null fits filters to 500 returns of prices every 20 days.
    </param>
  </backtestOptions>
  <badPoint>
    <exception cref="T:System.ArgumentException">
    There is not one value for each variable, or one is out of range.
    </exception>
  </badPoint>
  <badPoints>
    <exception cref="T:System.ArgumentException">The lengths differ, or a value is outside [0, 1].</exception>
  </badPoints>
  <badTable>
    <exception cref="T:System.ArgumentException">
    The columns or names do not form a table, a value is infinite, or a column is constant.
    </exception>
  </badTable>
  <blockSize>
    <param name="blockSize">The number of rows in a block, from 1 to 1e100.</param>
  </blockSize>
  <cancel>
    <param name="cancellationToken">Stops the work.</param>
    <exception cref="T:System.OperationCanceledException">The token was cancelled.</exception>
  </cancel>
  <clusterFile>
    <param name="path">The JSON file. The files that it names are found from its folder.</param>
    <returns>The settings, with their certificates loaded.</returns>
    <exception cref="T:System.IO.IOException">The file cannot be read.</exception>
    <exception cref="T:System.FormatException">The file, or one that it names, is not what it should be.</exception>
  </clusterFile>
  <columnName>
    <param name="name">The column's name, in any letter case that tells it from the others.</param>
    <exception cref="T:System.ArgumentException">There is no such column.</exception>
  </columnName>
  <columns>
    <param name="columns">One array for each variable, all of one length, with NaN for a gap. They are copied.</param>
  </columns>
  <comparison>
    <param name="other">The vine to compare with.</param>
    <param name="data">Rows on the copula scale, with both vines' variables.</param>
    <param name="correction">What each parameter is charged.</param>
    <returns>The statistic, which is positive when this vine fits better, and its two-sided p-value.</returns>
  </comparison>
  <completeData>
    <param name="data">Complete rows of continuous variables, strictly between 0 and 1 and without weights.</param>
  </completeData>
  <completeRows>
    <param name="data">
    Complete rows of continuous variables on the copula scale. Columns meet the vine's variables by name when both have
    names, and otherwise by position.
    </param>
  </completeRows>
  <connect>
    <param name="settings">The Redis server that lists the workers, and any certificates.</param>
    <param name="log">
    Told in a line of text when a worker is lost, joins or is left out, from any thread. Null logs nothing.
    </param>
    <param name="cancellationToken">Stops the attempt.</param>
    <returns>The connected runner. Dispose of it to disconnect.</returns>
    <exception cref="T:System.ArgumentException">
    The certificate lacks its key or authorities, is out of date, or is not for clients.
    </exception>
  </connect>
  <coreRunner>
    <param name="runner">A connected cluster or an open checkpoint. It is still yours to dispose of.</param>
    <returns>The same runner for the F# core.</returns>
  </coreRunner>
  <correlation>
    <param name="correlation">A symmetric, positive definite matrix with ones on its diagonal.</param>
    <param name="structure">The trees to write it on. Null takes the D-vine along 0, 1, 2 and so on.</param>
  </correlation>
  <customMargins>
    <param name="margins">The caller's own margins, if the model was fitted with them, and otherwise null.</param>
  </customMargins>
  <customVisit>
    <param name="visit">The visit, from 0.</param>
    <param name="design">
    1, and then the visit's covariates, with a 0 or 1 for each level of a categorical one but its first.
    </param>
  </customVisit>
  <diagonal>
    <param name="diagonal">The variable of each column of the matrix from the left, counted from 0.</param>
    <exception cref="T:System.ArgumentException">The trees cannot be written with this diagonal.</exception>
  </diagonal>
  <dimension>
    <param name="dimension">The number of variables, at least 1.</param>
  </dimension>
  <distanceOptions>
    <param name="options">The measure and its precision. Null measures KL itself.</param>
  </distanceOptions>
  <draws>
    <param name="rows">The number of rows to draw, at least 1.</param>
    <exception cref="T:System.ArgumentException">There is no row to draw, or the first row is out of range.</exception>
  </draws>
  <edgeOf>
    <param name="first">The place of one of the edge's two variables, from 0.</param>
    <param name="second">The place of the other.</param>
  </edgeOf>
  <equals>
    <param name="other">The value to compare with, or null.</param>
    <returns>True if they are the same, and false for null.</returns>
  </equals>
  <export>
    <param name="format">Whose format to write.</param>
    <returns>The text, with a warning for each way in which that program will see something else.</returns>
  </export>
  <extreme>
    <param name="extreme">Whether to keep each variable's largest value or its smallest.</param>
  </extreme>
  <extremeSampleOptions>
    <param name="options">The number of blocks and the seed. Null takes 100,000 blocks with seed 0.</param>
  </extremeSampleOptions>
  <filterOptions>
    <param name="options">The orders and innovations to try, and the criterion. Null takes the defaults.</param>
  </filterOptions>
  <fit>
    <param name="fit">How the vine is fitted: its families, criterion and structure. Null takes the defaults.</param>
  </fit>
  <fitData>
    <param name="data">The rows to fit, on the copula scale and strictly between 0 and 1.</param>
  </fitData>
  <fitOptions>
    <param name="options">The families, the criterion and the structure to fit. Null takes the defaults.</param>
  </fitOptions>
  <fromCore>
    <summary>This API's view of a value of the F# core. Nothing is copied.</summary>
    <returns>A wrapper of the same immutable value.</returns>
  </fromCore>
  <goodnessOfFitOptions>
    <param name="options">
    The replicates, the seed, and whether each sample is ranked and refitted. Null takes the defaults.
    </param>
  </goodnessOfFitOptions>
  <grid>
    <returns>The densities, indexed [i, j, k].</returns>
    <exception cref="T:System.ArgumentException">
    The axis is out of range, or the variables are not three that form a vine of their own.
    </exception>
  </grid>
  <imputationOptions>
    <param name="options">How many tables to draw, and the seed. Null gives one table of conditional medians.</param>
  </imputationOptions>
  <incomplete>
    <exception cref="T:System.ArgumentException">
    The data lacks one of the vine's variables, or has gaps or discrete ones.
    </exception>
  </incomplete>
  <jointGiven>
    <param name="rows">The number of rows to draw, at least 1.</param>
    <returns>
    The values in the data's units, indexed [variable][row], and their effective number if the draws are not exact.
    </returns>
    <exception cref="T:System.ArgumentException">
    There is no row to draw or no such variable, or a value is beyond its margin's reach.
    </exception>
  </jointGiven>
  <jointPredict>
    <param name="levels">The quantiles' levels: at least one, each strictly between 0 and 1.</param>
    <returns>The quantiles in the data's units, indexed [level][row].</returns>
    <exception cref="T:System.ArgumentException">
    There is no such response or it is a category without an order, a level is out of range, the columns do not suit the
    model, or it has filters.
    </exception>
  </jointPredict>
  <json>
    <param name="json">A model file's text.</param>
  </json>
  <labels>
    <param name="labels">Each variable's new place, in the present order. Every place from 0 occurs once.</param>
  </labels>
  <layout>
    <param name="layout">Whether tree 1 is the last row of the matrix or the first.</param>
  </layout>
  <levels>
    <param name="levels">The quantiles' levels: at least one, each strictly between 0 and 1.</param>
  </levels>
  <marginOptions>
    <param name="options">
    The kind of margin, the discrete variables, weights and bounds. Null gives empirical margins.
    </param>
  </marginOptions>
  <matrix>
    <param name="rows">The values, indexed [row, variable], with NaN for a gap. They are copied.</param>
  </matrix>
  <method>
    <returns>The method, for <see cref="P:VineFunctional.ModelOptions.Method"/>.</returns>
  </method>
  <model>
    <param name="model">A model. Its variables meet the columns by name when both have names.</param>
  </model>
  <modelOptions>
    <param name="options">
    The scale, the margins and how the copula is chosen. Null ranks raw values and fits one vine.
    </param>
  </modelOptions>
  <names>
    <param name="names">
    One name for each column, none empty and no two the same. With null, the columns are V1, V2 and so on, and meet a
    model's variables by position.
    </param>
  </names>
  <noMargin>
    <exception cref="T:System.ArgumentException">
    One of the copula's variables has no counterpart among them.
    </exception>
  </noMargin>
  <notAnOrder>
    <exception cref="T:System.ArgumentException">They do not list each variable exactly once.</exception>
  </notAnOrder>
  <notAVine>
    <exception cref="T:System.ArgumentException">
    They do not form a regular vine. The message names the broken rule.
    </exception>
  </notAVine>
  <ownMargin>
    <returns>The margin, for <see cref="P:VineFunctional.ModelOptions.OwnMargins"/>.</returns>
  </ownMargin>
  <path>
    <param name="path">The file to read.</param>
  </path>
  <place>
    <param name="variable">The variable's place, from 0.</param>
    <exception cref="T:System.ArgumentOutOfRangeException">There is no such variable.</exception>
  </place>
  <point>
    <param name="u1">The first argument, in [0, 1].</param>
    <param name="u2">The second argument, in [0, 1].</param>
  </point>
  <points>
    <param name="u1">The first argument at each point, in [0, 1].</param>
    <param name="u2">The second argument at each point, in [0, 1].</param>
    <exception cref="T:System.ArgumentException">The lengths differ, or a value is outside [0, 1].</exception>
  </points>
  <portfolioOptions>
    <param name="options">
    The positions, levels and horizon. Null takes equal weights, 0.95 and 0.99, and one period.
    </param>
  </portfolioOptions>
  <predictionOptions>
    <param name="options">
    The levels and the visits to predict. Null takes 0.05, 0.5 and 0.95, and chooses the visits itself.
    </param>
  </predictionOptions>
  <readyTest>
    <returns>Both fits, the distance between them, and its critical value and p-value.</returns>
    <exception cref="T:System.ArgumentException">
    An option is out of range, the data cannot be fitted, or most replicates failed.
    </exception>
  </readyTest>
  <repeatedOptions>
    <param name="options">The visits, the margins and how pairs are chosen. Null takes the defaults.</param>
  </repeatedOptions>
  <rowOptions>
    <param name="options">What the numbers are, and any weights. Null takes what the model was fitted to.</param>
  </rowOptions>
  <scoreOptions>
    <param name="options">What the numbers are, any weights, and which density to give. Null gives the whole one.</param>
  </scoreOptions>
  <rows>
    <param name="data">
    Rows on the copula scale. Columns meet the variables by name when both have names, and otherwise by position.
    </param>
  </rows>
  <run>
    <param name="options">
    The threads and the runner, which change no result. Null uses every core of this machine.
    </param>
  </run>
  <savePath>
    <param name="path">The file to write. One that exists is replaced.</param>
  </savePath>
  <searchOptions>
    <param name="options">The effort, the families and the folds of the search. Null takes the defaults.</param>
  </searchOptions>
  <seed>
    <param name="seed">Fixes the random numbers, so the same seed gives the same result.</param>
  </seed>
  <simulationOptions>
    <param name="options">
    The seed, the sampler and the first row. Null draws pseudo-random rows with seed 0, the same each time.
    </param>
  </simulationOptions>
  <startWorker>
    <param name="settings">The Redis server that lists the workers, and any certificates.</param>
    <param name="options">Its threads, address and port. Null takes every core and free ports on loopback.</param>
    <param name="cancellationToken">Stops the attempt to join.</param>
    <returns>The running worker. Dispose of it to leave the cluster.</returns>
  </startWorker>
  <study>
    <param name="data">The subjects' responses and covariates.</param>
    <exception cref="T:System.ArgumentException">
    An option is out of range, or the data does not suit the model.
    </exception>
  </study>
  <subjects>
    <param name="data">Measurements of any subjects, with the model's covariates.</param>
    <exception cref="T:System.ArgumentException">
    The data does not suit the model's covariates or margins, or another argument is out of range.
    </exception>
  </subjects>
  <tableOptions>
    <param name="options">
    The columns to read and how cells are written. With null, both are told from the content.
    </param>
  </tableOptions>
  <testOptions>
    <param name="options">The test's level, replicates, measure and seed. Null takes the defaults.</param>
  </testOptions>
  <truncate>
    <param name="trees">How many trees to keep, from 0. More than there are keeps them all.</param>
    <exception cref="T:System.ArgumentException">The number is negative.</exception>
  </truncate>
  <truncationOptions>
    <param name="options">The rule, and the test at each level. Null takes the defaults.</param>
  </truncationOptions>
  <twoColumns>
    <param name="x">One column, on any scale.</param>
    <param name="y">The other, with the same rows.</param>
    <exception cref="T:System.ArgumentException">
    The columns differ in length, or one is constant or has a gap.
    </exception>
  </twoColumns>
  <unscored>
    <exception cref="T:System.ArgumentException">
    The data lacks a variable, or has gaps or discrete variables while the vine is not simplified.
    </exception>
  </unscored>
  <validationOptions>
    <param name="options">How the rows are divided. Null makes five random folds with seed 0.</param>
  </validationOptions>
</docs>
