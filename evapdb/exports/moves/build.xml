<!-- Imports this folder's tables into MOVES and runs its RunSpecs, wherever the folder now is. See README.md. -->
<project name="evapdb" default="all" basedir=".">
	<loadresource property="folder-in-xml">
		<propertyresource name="basedir"/>
		<filterchain>
			<tokenfilter>
				<replacestring from="&amp;" to="&amp;amp;"/>
			</tokenfilter>
		</filterchain>
	</loadresource>

	<!-- MOVES ends in BUILD SUCCESSFUL even when it has refused its inputs, so its messages are searched for errors. -->
	<macrodef name="moves">
		<attribute name="target"/>
		<attribute name="property"/>
		<attribute name="file"/>
		<sequential>
			<local name="errors"/>
			<record name="${basedir}/moves.log" action="start"/>
			<ant dir="${user.dir}" antfile="build.xml" target="@{target}" inheritAll="false">
				<property name="@{property}" value="@{file}"/>
			</ant>
			<record name="${basedir}/moves.log" action="stop"/>
			<loadfile property="errors" srcFile="${basedir}/moves.log" quiet="true">
				<filterchain>
					<linecontainsregexp>
						<regexp pattern="ERROR:"/>
					</linecontainsregexp>
				</filterchain>
			</loadfile>
			<fail if="errors" message="MOVES reported errors. They are also in moves.log.${line.separator}${errors}"/>
		</sequential>
	</macrodef>

	<!-- MOVES needs the full paths of the tables, so it is given a copy of importer.xml that has today's. -->
	<macrodef name="import-tables">
		<attribute name="folder"/>
		<sequential>
			<copy file="@{folder}/importer.xml" tofile="@{folder}/.importer.xml" encoding="UTF-8" overwrite="true">
				<filterchain>
					<tokenfilter>
						<replacestring from=$FIRST_FOLDER to="${folder-in-xml}"/>
					</tokenfilter>
				</filterchain>
			</copy>
			<moves target="dbimporter" property="import" file="${basedir}/@{folder}/.importer.xml"/>
			<delete file="@{folder}/.importer.xml"/>
		</sequential>
	</macrodef>

	<!-- MOVES never finishes a RunSpec whose path has an accent, so it is given a copy in its own folder. -->
	<macrodef name="run-runspec">
		<attribute name="file"/>
		<sequential>
			<local name="copy"/>
			<tempfile property="copy" destdir="${user.dir}" prefix="evapdb" suffix=".mrs" deleteonexit="true"/>
			<copy file="@{file}" tofile="${copy}"/>
			<moves target="run" property="runspec" file="${copy}"/>
		</sequential>
	</macrodef>

	<target name="all">
		$STEPS
	</target>
</project>
